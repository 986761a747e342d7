import jason.asSyntax.Literal;
import jason.asSyntax.Structure;
import jason.environment.Environment;
import jason.environment.grid.GridWorldModel;
import jason.environment.grid.GridWorldView;

public class Lawn extends Environment {
    private final GridWorldModel model = new GridWorldModel(4, 4, 1) {};
    private GridWorldView view;

    @Override
    public void init(String[] arguments) {
        view = new GridWorldView(model, "Lawn", 300);
        view.setVisible(true);
        model.setAgPos(0, 0, 0);
    }

    @Override
    public boolean executeAction(String agent, Structure action) {
        model.setAgPos(0, model.getAgPos(0).x + 1, 0);
        clearPercepts();
        addPercept(Literal.parseLiteral("seen(" + model.getAgPos(0).x + "," + view.isVisible() + ")"));
        return true;
    }
}
