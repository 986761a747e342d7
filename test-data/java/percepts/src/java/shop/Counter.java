package shop;

import jason.asSyntax.ASSyntax;
import jason.asSyntax.Literal;
import jason.asSyntax.Structure;
import jason.environment.Environment;

public class Counter extends Environment {
    @Override
    public void init(String[] arguments) {
        addPercept(ASSyntax.createLiteral("given", ASSyntax.createString(String.join("|", arguments))));
        for (String fruit : new String[] {"apple", "pear", "plum", "fig"}) {
            addPercept("clerk", Literal.parseLiteral("stock(" + fruit + ")[shelf(1)]"));
        }
        addPercept("clerk", Literal.parseLiteral("~open"));
    }

    @Override
    public boolean executeAction(String agent, Structure action) {
        switch (action.getFunctor()) {
            case "open" -> {
                removePercept(agent, Literal.parseLiteral("~open"));
                removePerceptsByUnif(agent, Literal.parseLiteral("stock(fig)[shelf(_)]"));
                addPercept(agent, ASSyntax.createLiteral("echo", action.getTermsArray()));
            }
            case "brew", "lend" -> {
                if (action.equals(Literal.parseLiteral("lend(Anything)"))) {
                    addPercept("guest", Literal.parseLiteral("loan"));
                }
                try {
                    Thread.sleep(action.getArity() == 0 ? 600 : 1);
                } catch (InterruptedException stopped) {
                    return false;
                }
            }
            default -> {
                return false;
            }
        }
        return true;
    }
}
