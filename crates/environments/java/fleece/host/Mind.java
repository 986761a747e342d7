package fleece.host;

import jason.ReceiverNotFoundException;
import jason.architecture.AgArch;
import jason.asSemantics.Agent;
import jason.asSemantics.Circumstance;
import jason.asSemantics.Event;
import jason.asSemantics.IntendedMeans;
import jason.asSemantics.Intention;
import jason.asSemantics.Message;
import jason.asSemantics.Option;
import jason.asSemantics.TransitionSystem;
import jason.asSemantics.Unifier;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.Plan;
import jason.asSyntax.PlanBodyImpl;
import jason.asSyntax.Term;
import jason.asSyntax.Trigger;
import jason.runtime.RuntimeServices;
import jason.runtime.RuntimeServicesFactory;
import jason.util.RunnableSerializable;
import java.util.List;
import java.util.function.Consumer;

/** What a class gets in place of an agent's transition system. The parts that work pass things on to fleece. */
final class Mind extends TransitionSystem {
    private static final long serialVersionUID = 1L;

    private Mind(String name) {
        super(new Agent(), new Agenda(name), null, new Body(name));
    }

    static Mind of(String name) {
        Mind mind = new Mind(name);
        mind.getAg().setConsiderToAddMIForThisAgent(false);
        mind.getAg().setBB(new RemoteBeliefs(name));
        mind.getAg().setLogger(mind.getAgArch());
        mind.getAg().initAg();
        return mind;
    }

    /** The intention of the call at hand. {@code end} gets null when it is resumed, or else the annotations of its failure. */
    void select(Consumer<List<Term>> end) {
        ((Agenda) getC()).selected = new Caller(end);
    }

    @Override
    public void runAtBeginOfNextCycle(RunnableSerializable task) {
        Host.later(task);
    }

    /** Finished plans are fleece's to clear. */
    @Override
    public void applyClrInt(Intention intention) {}

    @Override
    public boolean generateGoalDeletion(Intention intention, List<Term> annotations, Term reason) {
        ((Caller) intention).end.accept(annotations == null ? List.of() : annotations);
        return true;
    }

    /** It has one empty plan, so that a class can take the step off that. */
    private static final class Caller extends Intention {
        private static final long serialVersionUID = 1L;
        private final transient Consumer<List<Term>> end;

        Caller(Consumer<List<Term>> end) {
            this.end = end;
            Trigger trigger = new Trigger(Trigger.TEOperator.add, Trigger.TEType.achieve, ASSyntax.createLiteral("call"));
            push(new IntendedMeans(new Option(new Plan(null, trigger, null, new PlanBodyImpl()), new Unifier()), trigger));
        }
    }

    private static final class Agenda extends Circumstance {
        private static final long serialVersionUID = 1L;
        private final String name;
        private volatile Caller selected;

        Agenda(String name) {
            this.name = name;
        }

        @Override
        public Intention getSelectedIntention() {
            return selected;
        }

        @Override
        public void resumeIntention(Intention intention, Term reason) {
            ((Caller) intention).end.accept(null);
        }

        @Override
        public void addEvent(Event event) {
            if (event.getIntention() instanceof Caller) {
                throw Guard.unsupported("Circumstance", "addEvent_for_an_intention");
            }
            Trigger trigger = event.getTrigger();
            String operator = "" + trigger.getOperator() + trigger.getType();
            Wire.send("event", "agent", name, "operator", operator, "literal", Terms.write(trigger.getLiteral()));
        }
    }

    private static final class Body extends AgArch {
        private static final long serialVersionUID = 1L;
        private final String name;

        Body(String name) {
            this.name = name;
        }

        @Override
        public String getAgName() {
            return name;
        }

        @Override
        public boolean isRunning() {
            return Host.isRunning() && Host.agents().contains(name);
        }

        @Override
        public RuntimeServices getRuntimeServices() {
            return RuntimeServicesFactory.get();
        }

        @Override
        public void sendMsg(Message message) throws Exception {
            Object given = message.getPropCont();
            Object content = Terms.write(given instanceof Term term ? term : ASSyntax.parseTerm(String.valueOf(given)));
            String receiver = message.getReceiver();
            if (Wire.ask("send", "agent", name, "to", receiver, "performative", message.getIlForce(), "content", content).isEmpty()) {
                throw new ReceiverNotFoundException("there is no agent `" + receiver + "`");
            }
        }

        @Override
        public void broadcast(Message message) throws Exception {
            for (String receiver : Host.agents()) {
                if (!receiver.equals(name)) {
                    message.setReceiver(receiver);
                    sendMsg(message);
                }
            }
        }
    }
}
