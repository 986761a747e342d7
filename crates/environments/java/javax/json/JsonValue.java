package javax.json;

/** The JVM wants this type when it loads Jason's terms. It stands in where the user has Jason's jar and nothing else. */
public interface JsonValue {}
