package kit;

import jason.asSemantics.DefaultInternalAction;
import jason.asSemantics.TransitionSystem;
import jason.asSemantics.Unifier;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.Term;

public class count extends DefaultInternalAction {
    private int calls;

    @Override
    public Object execute(TransitionSystem ts, Unifier un, Term[] args) throws Exception {
        return un.unifies(args[0], ASSyntax.createStructure(ts.getAgArch().getAgName(), ASSyntax.createNumber(++calls)));
    }
}
