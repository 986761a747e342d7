package fleece.host;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The lines to and from fleece. Any thread may send. */
final class Wire {
    private static final Writer OUT =
            new BufferedWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), StandardCharsets.UTF_8));
    private static final AtomicLong QUESTIONS_ASKED = new AtomicLong();
    private static final Map<Long, CompletableFuture<List<?>>> QUESTIONS = new ConcurrentHashMap<>();

    private Wire() {}

    record Message(Map<?, ?> members) {
        String text(String key) {
            return (String) members.get(key);
        }

        long id() {
            return ((Double) members.get("id")).longValue();
        }

        List<?> list(String key) {
            return members.get(key) instanceof List<?> list ? list : List.of();
        }
    }

    /** Until the next {@link #send} or {@link #flush}. */
    static synchronized void hold(String type, Object... members) {
        Map<String, Object> message = Json.object("type", type);
        message.putAll(Json.object(members));
        StringBuilder line = new StringBuilder();
        Json.write(message, line);
        try {
            OUT.append(line).append('\n');
        } catch (IOException fleeceIsGone) {
            Runtime.getRuntime().halt(1);
        }
    }

    static synchronized void flush() {
        try {
            OUT.flush();
        } catch (IOException fleeceIsGone) {
            Runtime.getRuntime().halt(1);
        }
    }

    static void send(String type, Object... members) {
        hold(type, members);
        flush();
    }

    /** Waits for the terms of the answer. */
    static List<?> ask(String type, Object... members) {
        long id = QUESTIONS_ASKED.incrementAndGet();
        CompletableFuture<List<?>> answer = new CompletableFuture<>();
        QUESTIONS.put(id, answer);
        List<Object> all = new ArrayList<>(List.of("id", id));
        all.addAll(Arrays.asList(members));
        send(type, all.toArray());
        return answer.join();
    }

    /** Hands on together the lines that came together, until fleece says to stop or is gone. */
    static void listen(Consumer<List<Message>> take) {
        var bytes = new FileInputStream(FileDescriptor.in);
        try (var in = new BufferedReader(new InputStreamReader(bytes, StandardCharsets.UTF_8))) {
            List<Message> batch = new ArrayList<>();
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                Message message = new Message((Map<?, ?>) Json.read(line));
                switch (message.text("type")) {
                    case "stop" -> {
                        return;
                    }
                    case "answer" -> QUESTIONS.remove(message.id()).complete(message.list("terms"));
                    default -> batch.add(message);
                }
                if (!batch.isEmpty() && !in.ready()) {
                    take.accept(batch);
                    batch = new ArrayList<>();
                }
            }
        } catch (IOException error) {
            System.err.println("cannot read from fleece: " + error);
        }
    }
}
