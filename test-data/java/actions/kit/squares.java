package kit;

import jason.asSemantics.DefaultInternalAction;
import jason.asSemantics.TransitionSystem;
import jason.asSemantics.Unifier;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.Term;
import java.util.stream.Stream;

public class squares extends DefaultInternalAction {
    @Override
    public Object execute(TransitionSystem ts, Unifier un, Term[] args) throws Exception {
        return Stream.iterate(1, it -> it + 1).map(it -> {
            Unifier answer = un.clone();
            answer.unifies(args[0], ASSyntax.createNumber(it * it));
            return answer;
        }).iterator();
    }
}
