import jason.asSyntax.Literal;
import jason.environment.Environment;
import jason.runtime.RuntimeServices;
import jason.runtime.Settings;

public class Bell extends Environment {
    @Override
    public void init(String[] arguments) {
        new Thread(() -> {
            try {
                Thread.sleep(1000);
                for (int count = 1; count <= 3; count++) {
                    addPercept(Literal.parseLiteral("ring(" + count + ")"));
                    informAgsEnvironmentChanged();
                    Thread.sleep(200);
                }
                Settings settings = new Settings();
                settings.addOption(Settings.INIT_GOALS, "greet(2)");
                RuntimeServices services = getEnvironmentInfraTier().getRuntimeServices();
                services.startAgent(services.createAgent("latecomer", "latecomer.asl", null, null, null, settings, null));
            } catch (Exception error) {
                error.printStackTrace();
            }
        }).start();
    }
}
