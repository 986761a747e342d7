package kit;

import jason.asSemantics.DefaultInternalAction;
import jason.asSemantics.TransitionSystem;
import jason.asSemantics.Unifier;
import jason.asSyntax.Literal;
import jason.asSyntax.Term;

public class note extends DefaultInternalAction {
    @Override
    public Object execute(TransitionSystem ts, Unifier un, Term[] args) throws Exception {
        ts.getAg().delBel(Literal.parseLiteral("size(2)"));
        ts.getC().addAchvGoal(Literal.parseLiteral("tidy"), null);
        return ts.getAg().addBel((Literal) args[0]) && ts.getAg().getBB().contains((Literal) args[0]) != null;
    }
}
