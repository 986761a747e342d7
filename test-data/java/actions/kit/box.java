package kit;

import jason.asSemantics.DefaultInternalAction;
import jason.asSemantics.TransitionSystem;
import jason.asSemantics.Unifier;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.ObjectTerm;
import jason.asSyntax.ObjectTermImpl;
import jason.asSyntax.Term;

public class box extends DefaultInternalAction {
    @Override
    public Object execute(TransitionSystem ts, Unifier un, Term[] args) throws Exception {
        if (args[0] instanceof ObjectTerm box) {
            ((StringBuilder) box.getObject()).append(args[1]);
            return un.unifies(args[2], ASSyntax.createString(box.getObject()));
        }
        return un.unifies(args[0], new ObjectTermImpl(new StringBuilder("box:")));
    }
}
