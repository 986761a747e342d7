package fleece.host;

import jason.asSemantics.Agent;
import java.awt.Window;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.Future;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;

/** Whether the project's code may still do something unasked. If not, a run in which the agents rest can end. */
final class Activity {
    private static final Set<Future<?>> SCHEDULED = ConcurrentHashMap.newKeySet();
    private static final ThreadGroup PROJECT = Thread.currentThread().getThreadGroup();

    private Activity() {}

    /** It is busy only while it has a task, which is counted apart. */
    static final class Worker extends Thread {
        Worker(Runnable work) {
            super(PROJECT, work, "fleece-host");
        }
    }

    /** Jason's own scheduler keeps its threads for ever, so it gets one whose tasks can be counted. */
    static void watchScheduler() throws ReflectiveOperationException {
        Field scheduler = Agent.class.getDeclaredField("scheduler");
        scheduler.setAccessible(true);
        scheduler.set(null, new ScheduledThreadPoolExecutor(4, Worker::new) {
            @Override
            protected <V> RunnableScheduledFuture<V> decorateTask(Runnable work, RunnableScheduledFuture<V> task) {
                SCHEDULED.add(task);
                return task;
            }

            @Override
            protected <V> RunnableScheduledFuture<V> decorateTask(Callable<V> work, RunnableScheduledFuture<V> task) {
                SCHEDULED.add(task);
                return task;
            }
        });
    }

    private static Thread[] threads() {
        Thread[] threads = new Thread[PROJECT.getParent().activeCount() * 2];
        return Arrays.copyOf(threads, PROJECT.getParent().enumerate(threads));
    }

    /** Asking the toolkit would start it, so that is done only if its thread is there. */
    static boolean showsWindow() {
        return Arrays.stream(threads()).anyMatch(thread -> thread.getName().startsWith("AWT-EventQueue"))
                && Arrays.stream(Window.getWindows()).anyMatch(Window::isVisible);
    }

    /** Code that shows a window may be waiting for the user, and then it does not hang. */
    static void beatWhileWindowShows() {
        while (Host.isRunning()) {
            LockSupport.parkNanos(500_000_000);
            if (showsWindow()) {
                Wire.send("alive");
            }
        }
    }

    static boolean hasOwnWork() {
        SCHEDULED.removeIf(Future::isDone);
        return !SCHEDULED.isEmpty() || Arrays.stream(threads()).anyMatch(Activity::isAtWork);
    }

    private static boolean isAtWork(Thread thread) {
        if (thread instanceof ForkJoinWorkerThread worker) {
            // A virtual thread cannot be seen, but its carrier can.
            return worker.getPool() != ForkJoinPool.commonPool() || !worker.getPool().isQuiescent();
        } else if (thread.getName().equals("TimerQueue")) {
            // Swing's, which waits with no limit when it has no timer.
            return thread.getState() != Thread.State.WAITING;
        }
        return PROJECT.parentOf(thread.getThreadGroup()) && !(thread instanceof Worker) && !thread.getName().equals("DestroyJavaVM");
    }

    /** Shows where the actions that never ended are. */
    static void logStuck(Set<Thread> workers) {
        for (Thread worker : workers) {
            Throwable place = new Throwable("an action was still running");
            place.setStackTrace(worker.getStackTrace());
            System.err.println(Logs.trace(place).replace(Throwable.class.getName() + ": ", ""));
        }
    }
}
