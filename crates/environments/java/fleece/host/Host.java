package fleece.host;

import java.awt.AWTError;
import java.awt.HeadlessException;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Serves a project's classes to fleece. One thread hands them all requests, and says what has come of those. */
public final class Host {
    /** Percepts may change without a word, so they are looked at this often. */
    private static final long POLL_MILLIS = 25;
    private static final long HEARTBEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final Runnable NOTHING = () -> {};

    private static final BlockingQueue<Runnable> TASKS = new LinkedBlockingQueue<>();
    private static final Thread OWN_THREAD = new Activity.Worker(Host::serve);
    private static final Set<String> AGENTS = new LinkedHashSet<>();
    private static final Set<String> WARNINGS = ConcurrentHashMap.newKeySet();
    private static final Calls CALLS = new Calls();
    /** For each action under way, whether fleece knows that it takes time. */
    private static final Map<Long, Boolean> UNDER_WAY = new LinkedHashMap<>();
    private static final Map<Long, Runnable> FINISHED = new LinkedHashMap<>();

    private static volatile boolean isRunning = true;
    private static volatile World world;
    private static boolean isActive;
    private static long lastHeartbeat;

    private Host() {}

    /** It takes no arguments: all comes on standard input. */
    public static void main(String[] arguments) {
        Logs.capture();
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> {
            if (Guard.report(error) == null) {
                System.err.println("in the thread " + thread.getName() + ": " + Logs.trace(error));
            }
        });
        OWN_THREAD.start();
        new Activity.Worker(Activity::beatWhileWindowShows).start();
        new Activity.Worker(() -> {
            try {
                Wire.listen(batch -> later(() -> batch.forEach(Host::handle)));
                stop();
            } finally {
                System.out.close();
                System.exit(0);
            }
        }).start();
    }

    private static void serve() {
        try {
            TASKS.take().run();
            while (isRunning) {
                Runnable task = TASKS.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
                boolean isDue = task != null;
                for (; task != null; task = TASKS.poll()) {
                    task.run();
                }
                publish(isDue, false);
                Wire.flush();
            }
        } catch (Throwable error) {
            giveUp("the environment threw " + error, error);
        }
    }

    private static void giveUp(String message, Throwable error) {
        if (isRunning && Guard.report(error) == null) {
            System.err.println(Logs.trace(error));
        }
        boolean needsDisplay = error instanceof HeadlessException || error instanceof AWTError;
        Wire.send("error", "message", message.lines().findFirst().orElse(message).trim(), "help",
                needsDisplay ? "it opens a window, so it needs a display; without one, run `xvfb-run fleece …`" : null);
    }

    private static void handle(Wire.Message message) {
        try {
            switch (message.text("type")) {
                case "start" -> start(message);
                case "act" -> world.act(message);
                case "call" -> CALLS.call(message);
                case "more" -> CALLS.more(message.id());
                case "joined" -> join(message.text("agent"));
                case "left" -> leave(message.text("agent"));
                default -> warnOnce("the Java host does not know `" + message.text("type") + "`");
            }
        } catch (InterruptedException error) {
            Thread.currentThread().interrupt();
        }
    }

    private static void start(Wire.Message message) {
        message.list("agents").forEach(agent -> join((String) agent));
        String name = message.text("name");
        try {
            Services.Runner runner = Services.install();
            Activity.watchScheduler();
            if (!name.isEmpty()) {
                World made = new World(name);
                runner.show(made.environment);
                made.environment.init(message.list("args").toArray(new String[0]));
                world = made;
            }
            publish(true, false);
            Wire.send("ready");
        } catch (Exception | LinkageError | AWTError thrown) {
            Throwable error = thrown instanceof InvocationTargetException || thrown instanceof ExceptionInInitializerError ? thrown.getCause() : thrown;
            giveUp("the environment `" + name + "` could not start: " + error, error);
        }
    }

    private static void stop() {
        isRunning = false;
        if (world != null) {
            if (System.nanoTime() - world.lastProgress > TimeUnit.SECONDS.toNanos(1)) {
                Activity.logStuck(world.busyWorkers);
            }
            world.environment.stop();
        }
        agents().forEach(CALLS::destroy);
    }

    /**
     * Holds for fleece the percepts, then the outcomes that they come of, and last whether more may come. Each of these
     * is found out before the one that it follows, so that no outcome arrives ahead of its percepts or after `idle`.
     */
    private static void publish(boolean isDue, boolean hasNewPending) {
        boolean isActing = world != null && world.isActing();
        boolean mayGoOn = isActing || Activity.showsWindow() || Activity.hasOwnWork() || !TASKS.isEmpty();
        List<Runnable> outcomes;
        synchronized (FINISHED) {
            outcomes = new ArrayList<>(FINISHED.values());
            FINISHED.clear();
        }
        if (world != null) {
            world.holdPercepts(agents(), isDue, isActing);
        }
        outcomes.forEach(Runnable::run);
        boolean saysPending = hasNewPending;
        for (Map.Entry<Long, Boolean> action : UNDER_WAY.entrySet()) {
            if (!action.setValue(true)) {
                Wire.hold("pending", "id", action.getKey());
                saysPending = true;
            }
        }
        // An action that runs on may hang, which fleece finds by the silence.
        boolean beats = mayGoOn && !UNDER_WAY.isEmpty() && !isActing && System.nanoTime() - lastHeartbeat > HEARTBEAT_NANOS;
        if (mayGoOn != isActive || beats || (saysPending && !mayGoOn)) {
            Wire.hold(mayGoOn ? "active" : "idle");
            isActive = mayGoOn;
            lastHeartbeat = System.nanoTime();
        }
    }

    private static void hold(long id, String type, Object... members) {
        Object[] all = Arrays.copyOf(members, members.length + 2);
        all[members.length] = "id";
        all[members.length + 1] = id;
        Wire.hold(type, all);
    }

    /** To a call, for which fleece waits. */
    static void reply(long id, String type, Object... members) {
        publish(false, false);
        hold(id, type, members);
        if (type.equals("pending")) {
            UNDER_WAY.put(id, true);
            publish(false, true);
        }
        Wire.flush();
    }

    static void begin(long id) {
        UNDER_WAY.put(id, false);
    }

    /** From any thread. Only the first outcome of an action counts. */
    static void finish(long id, String type, Object... members) {
        synchronized (FINISHED) {
            FINISHED.putIfAbsent(id, () -> {
                if (UNDER_WAY.remove(id) != null) {
                    hold(id, type, members);
                }
            });
        }
        wake();
    }

    static void later(Runnable task) {
        TASKS.add(task);
    }

    static void wake() {
        if (TASKS.isEmpty()) {
            later(NOTHING);
        }
    }

    static void stopSystem(int delay, int status) {
        Wire.send("stop", "delay", delay, "status", status);
    }

    static void warnOnce(String message) {
        if (WARNINGS.add(message)) {
            Wire.send("warning", "message", message);
        }
    }

    static boolean isRunning() {
        return isRunning;
    }

    static boolean isOnOwnThread() {
        return Thread.currentThread() == OWN_THREAD;
    }

    static List<String> agents() {
        synchronized (AGENTS) {
            return new ArrayList<>(AGENTS);
        }
    }

    static void join(String agent) {
        synchronized (AGENTS) {
            AGENTS.add(agent);
        }
    }

    private static void leave(String agent) {
        synchronized (AGENTS) {
            AGENTS.remove(agent);
        }
        CALLS.forget(agent);
        if (world != null) {
            world.forget(agent);
        }
    }
}
