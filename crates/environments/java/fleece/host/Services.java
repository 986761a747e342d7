package fleece.host;

import jason.JasonException;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.parser.ParseException;
import jason.environment.Environment;
import jason.infra.local.LocalEnvironment;
import jason.infra.local.RunLocalMAS;
import jason.runtime.RuntimeServices;
import jason.runtime.RuntimeServicesFactory;
import jason.runtime.Settings;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;

/** Jason's runtime services. A proxy stands for them, since their methods differ between releases. */
final class Services implements InvocationHandler {
    /** The members of a `create`, for each agent that is made but not started. */
    private final Map<String, Object[]> unstarted = new HashMap<>();

    static Runner install() {
        Class<?>[] interfaces = {RuntimeServices.class};
        RuntimeServicesFactory.set((RuntimeServices) Proxy.newProxyInstance(Services.class.getClassLoader(), interfaces, new Services()));
        return new Runner();
    }

    /** Classes reach the environment, and end the system, through this. Making it makes it the one runner. */
    static final class Runner extends RunLocalMAS {
        void show(Environment environment) throws JasonException {
            env = new LocalEnvironment(null, this);
            env.setUserEnvironment(environment);
        }

        @Override
        public void finish(int delay, boolean stopsJvm, int status) {
            Host.stopSystem(delay, status);
        }

        @Override
        public boolean isRunning() {
            return Host.isRunning();
        }
    }

    @Override
    public synchronized Object invoke(Object proxy, Method method, Object[] arguments) throws ReflectiveOperationException, ParseException {
        switch (method.getName()) {
            case "getAgentsName", "getAgentsNames":
                return new HashSet<>(Host.agents());
            case "getAgentsQty":
                return Host.agents().size();
            case "isRunning":
                return Host.isRunning();
            case "getNewAgentName":
                return freeName((String) arguments[0]);
            case "createAgent":
                return create(arguments);
            case "startAgent":
                if (unstarted.containsKey((String) arguments[0])) {
                    Host.join((String) arguments[0]);
                    Wire.send("create", unstarted.remove((String) arguments[0]));
                }
                return null;
            case "killAgent":
                Wire.send("kill", "agent", arguments[0]);
                return Host.agents().contains((String) arguments[0]);
            case "stopMAS":
                boolean isTold = arguments != null && arguments.length == 3;
                Host.stopSystem(isTold ? (Integer) arguments[0] : 0, isTold ? (Integer) arguments[2] : 0);
                return null;
            case "toString", "hashCode", "equals":
                return method.invoke(this, arguments);
            default:
                throw Guard.unsupported("RuntimeServices", method.getName());
        }
    }

    private String freeName(String wanted) {
        String name = wanted;
        for (int number = 1; Host.agents().contains(name) || unstarted.containsKey(name); number++) {
            name = wanted + "_" + number;
        }
        return name;
    }

    /** The arguments are the name, the file, three kinds of class, the settings and the father. */
    private String create(Object[] arguments) throws ParseException {
        String classes = ("" + arguments[2] + arguments[3] + arguments[4]).replaceAll("null|[\\[\\]]|jason\\.\\w+\\.(Agent|AgArch|DefaultBeliefBase)\\b", "");
        if (!classes.isEmpty() && !Boolean.getBoolean("fleece.skipUnsupported")) {
            throw Guard.unsupported("RuntimeServices", "createAgent_with_classes");
        }
        String name = freeName((String) arguments[0]);
        Settings settings = arguments[5] == null ? new Settings() : (Settings) arguments[5];
        unstarted.put(name, new Object[] {
            "agent", name, "file", arguments[1],
            "beliefs", literals(settings, Settings.INIT_BELS), "goals", literals(settings, Settings.INIT_GOALS),
        });
        return name;
    }

    private static List<Object> literals(Settings settings, String key) throws ParseException {
        String written = settings.getUserParameter(key);
        return written == null ? null : Terms.writeAll(ASSyntax.parseList("[" + written + "]"));
    }
}
