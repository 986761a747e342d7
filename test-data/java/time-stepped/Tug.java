import jason.asSyntax.Literal;
import jason.asSyntax.Structure;
import jason.environment.TimeSteppedEnvironment;

public class Tug extends TimeSteppedEnvironment {
    private int pulls;

    @Override
    public boolean executeAction(String agent, Structure action) {
        pulls++;
        return true;
    }

    @Override
    protected void updateAgsPercept() {
        clearPercepts();
        addPercept(Literal.parseLiteral("score(" + getStep() + "," + pulls + ")"));
    }
}
