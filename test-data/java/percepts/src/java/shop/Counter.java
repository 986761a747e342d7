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
            case "brew" -> {
                try {
                    Thread.sleep(600);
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
