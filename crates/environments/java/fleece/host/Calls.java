package fleece.host;

import jason.JasonException;
import jason.asSemantics.ArithFunction;
import jason.asSemantics.InternalAction;
import jason.asSemantics.Unifier;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.Literal;
import jason.asSyntax.StringTerm;
import jason.asSyntax.Term;
import jason.asSyntax.VarTerm;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;

/** Internal actions and functions. As on Jason, each agent has its own instance of each. */
final class Calls {
    /** fleece does not say when it wants no more of a call's answers, so the oldest are forgotten. */
    private static final int MOST_OPEN = 10_000;

    private final Map<String, Mind> minds = new HashMap<>();
    private final Map<String, Map<String, Object>> instances = new ConcurrentHashMap<>();
    private final Map<Long, Answers> open = new LinkedHashMap<>(16, 0.75f, true);

    private record Answers(Iterator<?> rest, List<?> variables) {}

    private record Reply(String type, Object... members) {}

    /** Does the work, and tells fleece all that it has changed before telling it the result. */
    private void reply(long id, Callable<Reply> work) {
        Reply reply;
        try {
            reply = work.call();
        } catch (JasonException error) {
            reply = failure(error.getErrorTerms());
        } catch (ClassNotFoundException error) {
            reply = new Reply("failed", "error", "unknown", "reason", "`" + error.getMessage() + "` was not compiled" + compileErrors());
        } catch (Exception | LinkageError | StackOverflowError | AssertionError thrown) {
            Throwable error = thrown instanceof InvocationTargetException ? thrown.getCause() : thrown;
            String method = Guard.report(error);
            if (method == null) {
                System.err.println(Logs.trace(error));
            }
            reply = new Reply("failed", "error", "unknown", "reason", method == null ? error.toString() : "`" + method + "` is not supported");
        }
        Host.reply(id, reply.type(), reply.members());
    }

    /** Those for which the build left some sources out. */
    private static String compileErrors() {
        try (InputStream errors = ClassLoader.getSystemResourceAsStream("fleece-errors.txt")) {
            return errors == null ? "" : ":\n" + new String(errors.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException unreadable) {
            return "";
        }
    }

    private static Reply failure(List<Term> annotations) {
        Map<String, Object> members = Json.object("error", "internal_action");
        List<Term> others = new ArrayList<>();
        for (Term annotation : annotations) {
            String name = annotation instanceof Literal it && it.getArity() == 1 ? it.getFunctor() : "";
            Term value = name.isEmpty() ? null : ((Literal) annotation).getTerm(0);
            switch (name) {
                case "error" -> members.put("error", value.toString());
                case "error_msg" -> members.put("reason", value instanceof StringTerm text ? text.getString() : value.toString());
                default -> others.add(annotation);
            }
        }
        return new Reply("failed", "error", members.get("error"), "reason", members.get("reason"), "annots", Terms.writeAll(others));
    }

    void call(Wire.Message message) {
        reply(message.id(), () -> {
            String agent = message.text("agent");
            Mind mind = minds.computeIfAbsent(agent, Mind::of);
            Object instance = instance(agent, message.text("name"));
            if (!message.text("usage").equals("function")) {
                return act((InternalAction) instance, mind, message);
            }
            ArithFunction function = (ArithFunction) instance;
            Term[] arguments = Terms.readAll(message.list("args"));
            if (!function.checkArity(arguments.length)) {
                throw new JasonException("it does not take " + arguments.length + " arguments");
            } else if (!message.list("vars").isEmpty() && !function.allowUngroundTerms()) {
                return new Reply("answers", "answers", List.of());
            }
            return new Reply("done", "result", Terms.write(ASSyntax.createNumber(function.evaluate(mind, arguments))));
        });
    }

    private Object instance(String agent, String name) throws ReflectiveOperationException {
        Map<String, Object> own = instances.computeIfAbsent(agent, it -> new ConcurrentHashMap<>());
        if (!own.containsKey(name)) {
            Class<?> type = Class.forName(name.startsWith(".") ? "jason.stdlib" + name : name);
            try {
                own.put(name, type.getMethod("create").invoke(null));
            } catch (NoSuchMethodException | NullPointerException hasNoFactory) {
                own.put(name, type.getConstructor().newInstance());
            }
        }
        return own.get(name);
    }

    private Reply act(InternalAction action, Mind mind, Wire.Message message) throws Exception {
        boolean isStep = message.text("usage").equals("step");
        if (!isStep && !action.canBeUsedInContext()) {
            throw new JasonException("`" + message.text("name") + "` cannot be used in a condition");
        }
        long id = message.id();
        List<?> variables = message.list("vars");
        Unifier bindings = new Unifier();
        // Later, since a class may resume the intention first and bind its variables after.
        mind.select(failure -> Host.later(() -> {
            Reply end = failure == null ? new Reply("done", "result", values(bindings, variables)) : failure(failure);
            Host.finish(id, end.type(), end.members());
        }));
        Object result = action.execute(mind, bindings, action.prepareArguments(Terms.literal(message.members()), bindings));
        if (result instanceof Iterator<?> rest) {
            return next(id, new Answers(rest, variables), !isStep);
        } else if (Boolean.TRUE.equals(result) && isStep && action.suspendIntention()) {
            return new Reply("pending");
        }
        return new Reply("answers", "answers", Boolean.TRUE.equals(result) ? List.of(values(bindings, variables)) : List.of());
    }

    void more(long id) {
        reply(id, () -> {
            if (!open.containsKey(id)) {
                throw new JasonException("its further answers are forgotten, since over " + MOST_OPEN + " later calls have some");
            }
            return next(id, open.remove(id), true);
        });
    }

    /** One at a time, since they may be endless, or have effects. */
    private Reply next(long id, Answers answers, boolean mayBeAskedAgain) {
        if (!answers.rest().hasNext()) {
            return new Reply("answers", "answers", List.of());
        }
        List<Object> values = values((Unifier) answers.rest().next(), answers.variables());
        if (mayBeAskedAgain) {
            open.put(id, answers);
        }
        if (open.size() > MOST_OPEN) {
            open.remove(open.keySet().iterator().next());
        }
        return new Reply("answers", "answers", List.of(values), "more", mayBeAskedAgain);
    }

    private static List<Object> values(Unifier bindings, List<?> variables) {
        return Terms.writeAll(variables.stream().map(name -> new VarTerm((String) name).capply(bindings)).toList());
    }

    void forget(String agent) {
        minds.remove(agent);
        destroy(agent);
    }

    void destroy(String agent) {
        for (Object instance : instances.getOrDefault(agent, Map.of()).values()) {
            try {
                if (instance instanceof InternalAction action) {
                    action.destroy();
                }
            } catch (Exception error) {
                System.err.println(Logs.trace(error));
            }
        }
        instances.remove(agent);
    }
}
