package kit;

import jason.asSemantics.DefaultArithFunction;
import jason.asSemantics.TransitionSystem;
import jason.asSyntax.NumberTerm;
import jason.asSyntax.Term;

public class Half extends DefaultArithFunction {
    @Override
    public String getName() {
        return "my.half";
    }

    @Override
    public double evaluate(TransitionSystem ts, Term[] args) throws Exception {
        return ((NumberTerm) args[0]).solve() / 2;
    }
}
