package fleece.host;

import jason.asSemantics.Agent;
import jason.asSemantics.TransitionSystem;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.stream.Collectors;

/** Turns what the classes print and log into lines of the protocol. An agent's log is its prints, as on Jason. */
final class Logs extends Handler {
    private static final List<String> OF_AGENTS = List.of(Agent.class.getName() + ".", TransitionSystem.class.getName() + ".");

    private Logs() {}

    static void capture() {
        System.setIn(InputStream.nullInputStream());
        System.setOut(new PrintStream(new Lines(), true, StandardCharsets.UTF_8));
        System.setErr(System.out);
        LogManager.getLogManager().reset();
        Logger.getLogger("").setLevel(Level.INFO);
        Logger.getLogger("").addHandler(new Logs());
    }

    /** Without the frames that are neither the user's nor Jason's. */
    static String trace(Throwable error) {
        StringWriter text = new StringWriter();
        error.printStackTrace(new PrintWriter(text));
        return text.toString().lines()
                .filter(line -> !line.matches("\\s+(at (fleece\\.host|java\\.base/(java\\.util\\.(concurrent|ArrayList\\.forEach)|java\\.lang\\.(Thread\\.run|reflect)|jdk)).*|\\.\\.\\. \\d+ more)"))
                .collect(Collectors.joining("\n"));
    }

    @Override
    public void publish(LogRecord record) {
        String logger = String.valueOf(record.getLoggerName());
        String text = new SimpleFormatter().formatMessage(record);
        String trace = record.getThrown() == null ? "" : "\n" + trace(record.getThrown());
        String agent = OF_AGENTS.stream().filter(logger::startsWith).findAny().map(it -> logger.substring(it.length())).orElse(null);
        if (agent != null && trace.isEmpty()) {
            Wire.send("print", "agent", agent, "text", String.valueOf(text));
        } else {
            Wire.send("log", "text", "[" + logger.substring(logger.lastIndexOf('.') + 1) + "] " + text + trace);
        }
    }

    @Override
    public void flush() {
        Wire.flush();
    }

    @Override
    public void close() {
        flush();
    }

    private static final class Lines extends ByteArrayOutputStream {
        private static final int LONGEST = 1 << 16;

        @Override
        public synchronized void flush() {
            if (count > LONGEST || (count > 0 && buf[count - 1] == '\n')) {
                close();
            }
        }

        @Override
        public synchronized void close() {
            if (count > 0) {
                Wire.send("log", "text", toString(StandardCharsets.UTF_8).replaceFirst("\r?\n\\z", ""));
                reset();
            }
        }
    }
}
