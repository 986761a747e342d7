package kit;

import jason.asSemantics.ConcurrentInternalAction;
import jason.asSemantics.TransitionSystem;
import jason.asSemantics.Unifier;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.Term;
import java.util.concurrent.locks.LockSupport;

public class slowly extends ConcurrentInternalAction {
    @Override
    public Object execute(TransitionSystem ts, Unifier un, Term[] args) throws Exception {
        String key = suspendInt(ts, "slowly", 0);
        startInternalAction(ts, () -> {
            LockSupport.parkNanos(400_000_000);
            un.unifies(args[0], ASSyntax.createAtom("at_last"));
            resumeInt(ts, key);
        });
        return true;
    }

    @Override
    public void timeout(TransitionSystem ts, String key) {
        failInt(ts, key);
    }
}
