package fleece.host;

import jason.asSemantics.Unifier;
import jason.asSyntax.Atom;
import jason.asSyntax.Literal;
import jason.asSyntax.PredicateIndicator;
import jason.bb.BeliefBase;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/** The beliefs of an agent, which fleece is asked for each time. */
final class RemoteBeliefs extends BeliefBase {
    private final String agent;

    RemoteBeliefs(String agent) {
        this.agent = agent;
    }

    private List<Literal> like(Object pattern) {
        List<?> clauses = Wire.ask("beliefs", "agent", agent, "pattern", pattern);
        return clauses.stream().map(it -> ((Literal) Terms.read(it)).forceFullLiteralImpl()).toList();
    }

    /** Jason's has null for none. */
    private static Iterator<Literal> orNull(List<Literal> beliefs) {
        return beliefs.isEmpty() ? null : beliefs.iterator();
    }

    @Override
    public Iterator<Literal> iterator() {
        return like(null).iterator();
    }

    @Override
    public Iterator<Literal> getCandidateBeliefs(PredicateIndicator predicate) {
        String name = predicate.getFunctor();
        return orNull(like(Json.object(
                "name", name.replace("~", ""), "negated", name.startsWith("~"), "ns", predicate.getNS().getFunctor(),
                "args", Collections.nCopies(predicate.getArity(), "_"))));
    }

    @Override
    public Iterator<Literal> getCandidateBeliefs(Literal pattern, Unifier bindings) {
        return pattern.isVar() ? iterator() : getCandidateBeliefs(pattern.getPredicateIndicator());
    }

    @Override
    public Literal contains(Literal belief) {
        return like(Terms.write(belief)).stream().filter(belief::equalsAsStructure).findFirst().orElse(null);
    }

    @Override
    public Iterator<Literal> getPercepts() {
        return like(null).stream().filter(it -> it.hasAnnot(TPercept)).iterator();
    }

    @Override
    public int size() {
        return like(null).size();
    }

    @Override
    public boolean add(Literal belief) {
        return !Wire.ask("believe", "agent", agent, "belief", Terms.write(belief)).isEmpty();
    }

    @Override
    public boolean add(int index, Literal belief) {
        return add(belief);
    }

    @Override
    public boolean remove(Literal belief) {
        return !Wire.ask("forget", "agent", agent, "belief", Terms.write(belief)).isEmpty();
    }

    @Override
    public boolean abolish(Atom namespace, PredicateIndicator predicate) {
        Iterator<Literal> beliefs = getCandidateBeliefs(predicate);
        if (beliefs != null) {
            beliefs.forEachRemaining(this::remove);
        }
        return beliefs != null;
    }

    @Override
    public void clear() {
        throw Guard.unsupported("BeliefBase", "clear");
    }

    @Override
    public BeliefBase clone() {
        throw Guard.unsupported("BeliefBase", "clone");
    }
}
