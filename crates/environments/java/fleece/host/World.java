package fleece.host;

import jason.asSyntax.Literal;
import jason.asSyntax.Structure;
import jason.bb.StructureWrapperForLiteral;
import jason.environment.Environment;
import jason.environment.EnvironmentInfraTier;
import jason.runtime.RuntimeServices;
import jason.runtime.RuntimeServicesFactory;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The project's environment, and what it takes for Jason's infrastructure. */
final class World implements EnvironmentInfraTier {
    /** An action that computes for longer than this lets the agents go on. One that sleeps does so at once. */
    private static final long LONGEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    /** After so long, an agent that has just come to rest on Jason looks again. */
    private static final long FIRST_SLEEP_NANOS = TimeUnit.MILLISECONDS.toNanos(150);
    private static final String ALL = "";

    final Environment environment;
    final Set<Thread> busyWorkers = ConcurrentHashMap.newKeySet();
    private final AtomicInteger tasks = new AtomicInteger();
    private final Map<String, List<Object>> told = new HashMap<>();
    private final Map<String, Long> unseenSince = new HashMap<>();
    private final Set<String> informed = ConcurrentHashMap.newKeySet();
    /** When a task last began or ended. */
    volatile long lastProgress;
    private int poolSize;
    /** The action that the host's own thread is handing over. */
    private Deed latest;

    private static final class Deed {
        final long id;
        final CountDownLatch over = new CountDownLatch(1);
        boolean isPooled;
        volatile Thread worker;

        Deed(long id) {
            this.id = id;
        }
    }

    World(String className) throws ReflectiveOperationException {
        environment = Class.forName(className).asSubclass(Environment.class).getConstructor().newInstance();
        environment.setEnvironmentInfraTier(this);
        Field executor = Environment.class.getDeclaredField("executor");
        executor.setAccessible(true);
        if (executor.get(environment) instanceof ThreadPoolExecutor own && own.getClass() == ThreadPoolExecutor.class && own.getCorePoolSize() > 0) {
            poolSize = own.getCorePoolSize();
            executor.set(environment, new Pool());
        }
    }

    /** Like the environment's own, but it shows what its threads do. */
    private final class Pool extends ThreadPoolExecutor {
        Pool() {
            super(poolSize, poolSize, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Activity.Worker::new);
        }

        @Override
        public void execute(Runnable task) {
            Deed deed = Host.isOnOwnThread() && latest != null ? latest : new Deed(0);
            deed.isPooled = true;
            tasks.incrementAndGet();
            super.execute(() -> {
                deed.worker = Thread.currentThread();
                busyWorkers.add(deed.worker);
                lastProgress = System.nanoTime();
                try {
                    task.run();
                } catch (Error error) {
                    fail(deed, error);
                } finally {
                    busyWorkers.remove(deed.worker);
                    lastProgress = System.nanoTime();
                    tasks.decrementAndGet();
                    deed.over.countDown();
                    Host.wake();
                }
            });
        }
    }

    boolean isActing() {
        return tasks.get() > 0;
    }

    /** As on Jason, an action that throws is never answered. One that meets the unsupported fails. */
    private void fail(Deed deed, Throwable error) {
        String method = Guard.report(error);
        if (method == null) {
            System.err.println(Logs.trace(error));
        } else if (deed.id != 0) {
            Host.finish(deed.id, "failed", "reason", "`" + method + "` is not supported");
        }
    }

    /** It waits for an action that is quick, so that those of one round happen in order and are perceived whole. */
    void act(Wire.Message message) throws InterruptedException {
        Deed deed = new Deed(message.id());
        Host.begin(deed.id);
        latest = deed;
        try {
            environment.scheduleAction(message.text("agent"), (Structure) Terms.literal(message.members()), deed);
        } catch (RuntimeException | LinkageError error) {
            fail(deed, error);
        } finally {
            latest = null;
        }
        long started = System.nanoTime();
        while (deed.isPooled && tasks.get() <= poolSize && !deed.over.await(200, TimeUnit.MICROSECONDS)) {
            boolean isAsleep = deed.worker != null && deed.worker.getState() != Thread.State.RUNNABLE;
            if (isAsleep || System.nanoTime() - started > LONGEST_WAIT_NANOS) {
                return;
            }
        }
    }

    /**
     * Unless {@code isDue}, an agent whose percepts are as they were does not perceive again. On Jason a new percept wakes
     * no one, so an agent that rests does not see an action half done, unless it is informed or the action lasts.
     */
    void holdPercepts(Collection<String> agents, boolean isDue, boolean isActing) {
        boolean informsAll = informed.remove(ALL);
        for (String agent : agents) {
            try {
                long unseenFor = System.nanoTime() - unseenSince.getOrDefault(agent, System.nanoTime());
                boolean wakes = informed.remove(agent) || informsAll || !isActing || unseenFor > FIRST_SLEEP_NANOS;
                holdPercepts(agent, isDue, wakes);
            } catch (RuntimeException error) {
                // On Jason it costs the agent one cycle.
                Host.warnOnce("the environment threw while an agent perceived: " + Logs.trace(error));
            }
        }
    }

    private void holdPercepts(String agent, boolean isDue, boolean wakes) {
        Collection<Literal> percepts = environment.getPercepts(agent);
        List<Object> set = percepts == null ? null : inJasonsOrder(percepts);
        boolean isNew = set != null && !set.equals(told.put(agent, set));
        boolean isOwed = wakes && unseenSince.remove(agent) != null;
        if (isNew || isOwed || (isDue && set != null)) {
            Wire.hold("percepts", "agent", agent, "set", isNew ? set : null, "quiet", wakes ? null : true);
            if (!wakes) {
                unseenSince.putIfAbsent(agent, System.nanoTime());
            }
        }
    }

    private static List<Object> inJasonsOrder(Collection<Literal> percepts) {
        Set<StructureWrapperForLiteral> ordered = new HashSet<>();
        percepts.stream().filter(it -> it != null).forEach(it -> ordered.add(new StructureWrapperForLiteral(it)));
        return Terms.writeAll(ordered.stream().map(StructureWrapperForLiteral::getLiteral).toList());
    }

    void forget(String agent) {
        told.remove(agent);
    }

    @Override
    public void actionExecuted(String agent, Structure action, boolean succeeded, Object data) {
        if (data instanceof Deed deed) {
            Host.finish(deed.id, succeeded ? "done" : "failed");
        }
    }

    @Override
    public void informAgsEnvironmentChanged(String... agents) {
        informed.addAll(agents.length == 0 ? List.of(ALL) : List.of(agents));
        Host.wake();
    }

    @Override
    public RuntimeServices getRuntimeServices() {
        return RuntimeServicesFactory.get();
    }

    @Override
    public boolean isRunning() {
        return Host.isRunning();
    }
}
