package fleece.host;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The agents' minds are in fleece, so most of Jason's insides would be found empty here. To keep that from passing in
 * silence, each call of such a method in the compiled classes is renamed, and so fails if and when it is reached.
 */
public final class Guard {
    private static final String MARK = "unsupported$";
    private static final Pattern MARKED = Pattern.compile("(\\w+)\\.unsupported\\$(\\w+)");
    private static final String OF_ANY = "<init> toString equals hashCode getClass ";
    private static final String RUNNER = "getRunner finish isRunning isDebug getEnvironmentInfraTier getRuntimeServices";
    /** The classes that stand for an agent or the system, and those of their methods that work. */
    private static final Map<String, String> SUPPORTED = Map.of(
            "jason/asSemantics/Agent",
            "getBB getTS getLogger addBel delBel brf believes findBel abolish getScheduler getIA",
            "jason/asSemantics/TransitionSystem",
            "getAg getAgArch getUserAgArch getLogger getC updateEvents runAtBeginOfNextCycle applyClrInt generateGoalDeletion",
            "jason/asSemantics/Circumstance",
            "addEvent addExternalEv addAchvGoal getSelectedIntention addPendingIntention removePendingIntention getPendingIntentions resumeIntention",
            "jason/asSemantics/Intention", "getId isSuspended setSuspended peek",
            "jason/asSemantics/IntendedMeans", "removeCurrentStep",
            "jason/architecture/AgArch",
            "getAgName getTS isRunning sendMsg broadcast getRuntimeServices getFirstAgArch wake wakeUpSense wakeUpDeliberate wakeUpAct",
            "jason/infra/local/BaseLocalMAS", RUNNER,
            "jason/infra/local/RunLocalMAS", RUNNER);
    /** Jason's own actions that work on plans, goals or intentions. */
    private static final Pattern OF_INSIDES =
            Pattern.compile("jason/stdlib/(.*(plan|desire|inten|goal|event|suspend).*|resume|wait|at|include|clone|save_agent)");
    private static final int TEXT = 1;
    private static final int METHOD = 10;
    private static final int NAME_AND_TYPE = 12;
    /** The bytes after the tag, for each kind of entry in a class file's pool of constants. */
    private static final int[] SIZES = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    private Guard() {}

    /** Rewrites the class files below a folder. */
    public static void main(String[] arguments) throws IOException {
        try (Stream<Path> paths = Files.walk(Path.of(arguments[0]))) {
            for (Path path : paths.filter(it -> it.toString().endsWith(".class")).toList()) {
                Files.write(path, guarded(Files.readAllBytes(path)));
            }
        }
    }

    /** For what the host itself finds that it cannot do. */
    static Error unsupported(String owner, String method) {
        return new NoSuchMethodError(owner + "." + MARK + method);
    }

    /** Tells fleece, if the error is that of an unsupported call. Gives the name of the method then, or else null. */
    static String report(Throwable error) {
        Matcher call = MARKED.matcher(String.valueOf(error.getMessage()));
        if (!(error instanceof NoSuchMethodError) || !call.find()) {
            return null;
        }
        String method = call.group(1) + "." + call.group(2);
        String caller = Stream.of(error.getStackTrace())
                .filter(frame -> !frame.getClassName().matches("(fleece\\.host|jason\\.asSemantics|jdk\\.proxy\\d+)\\..*"))
                .findFirst().map(frame -> frame.getFileName() + ":" + frame.getLineNumber()).orElse("a class");
        String message = caller + " calls `" + method + "`, a part of Jason's insides that fleece does not support";
        if (Boolean.getBoolean("fleece.skipUnsupported")) {
            Host.warnOnce(message + "; its action fails");
        } else {
            Wire.send("error", "message", message, "help",
                    "`--skip-unsupported`, or `skip-unsupported = true` under `[run]` in fleece.toml, lets only its action fail");
        }
        return method;
    }

    private static byte[] guarded(byte[] bytes) throws IOException {
        ByteBuffer file = ByteBuffer.wrap(bytes);
        int count = file.getChar(8);
        int[] starts = new int[count];
        int end = 10;
        for (int index = 1; index < count; index++) {
            starts[index] = end;
            int tag = bytes[end];
            end += 1 + SIZES[tag] + (tag == TEXT ? file.getChar(end + 1) : 0);
            // A long or a double takes two places.
            index += SIZES[tag] == 8 ? 1 : 0;
        }
        ByteArrayOutputStream added = new ByteArrayOutputStream();
        DataOutputStream entries = new DataOutputStream(added);
        for (int start : starts) {
            if (start == 0 || bytes[start] != METHOD) {
                continue;
            }
            int signature = starts[file.getChar(start + 3)];
            String owner = text(file, starts[file.getChar(starts[file.getChar(start + 1)] + 1)]);
            String name = text(file, starts[file.getChar(signature + 1)]);
            boolean isGuarded = SUPPORTED.containsKey(owner) || OF_INSIDES.matcher(owner).matches();
            if (isGuarded && !List.of((OF_ANY + SUPPORTED.getOrDefault(owner, "")).split(" ")).contains(name)) {
                entries.writeByte(TEXT);
                entries.writeUTF(MARK + name);
                entries.writeByte(NAME_AND_TYPE);
                entries.writeChar(count);
                entries.writeChar(file.getChar(signature + 3));
                file.putChar(start + 3, (char) (count + 1));
                count += 2;
            }
        }
        file.putChar(8, (char) count);
        return ByteBuffer.allocate(bytes.length + added.size())
                .put(bytes, 0, end).put(added.toByteArray()).put(bytes, end, bytes.length - end).array();
    }

    private static String text(ByteBuffer file, int start) {
        return new String(file.array(), start + 3, file.getChar(start + 1), StandardCharsets.UTF_8);
    }
}
