package fleece.host;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** JSON as maps, lists, strings, doubles and booleans. The host can count on no library but Jason's jar. */
final class Json {
    private final String text;
    private int at;

    private Json(String text) {
        this.text = text;
    }

    /** Keys and values by turns. A key whose value is null is left out. */
    static Map<String, Object> object(Object... members) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int index = 0; index < members.length; index += 2) {
            if (members[index + 1] != null) {
                object.put((String) members[index], members[index + 1]);
            }
        }
        return object;
    }

    static void write(Object value, StringBuilder out) {
        if (value instanceof Map<?, ?> object) {
            String before = "{";
            for (Map.Entry<?, ?> member : object.entrySet()) {
                write(member.getKey(), out.append(before));
                write(member.getValue(), out.append(':'));
                before = ",";
            }
            out.append(object.isEmpty() ? "{}" : "}");
        } else if (value instanceof Collection<?> array) {
            String before = "[";
            for (Object item : array) {
                write(item, out.append(before));
                before = ",";
            }
            out.append(array.isEmpty() ? "[]" : "]");
        } else if (value instanceof String string) {
            out.append('"');
            for (char unit : string.toCharArray()) {
                boolean isPlain = unit >= ' ' && unit != '"' && unit != '\\';
                out.append(isPlain ? String.valueOf(unit) : String.format("\\u%04x", (int) unit));
            }
            out.append('"');
        } else {
            out.append(value);
        }
    }

    /** It reads only what fleece writes, which is well formed and has no white space. */
    static Object read(String line) {
        return new Json(line).value();
    }

    private boolean eat(char expected) {
        boolean isThere = text.charAt(at) == expected;
        at += isThere ? 1 : 0;
        return isThere;
    }

    private Object value() {
        if (eat('{')) {
            Map<Object, Object> object = new LinkedHashMap<>();
            for (; !eat('}'); eat(',')) {
                Object key = value();
                eat(':');
                object.put(key, value());
            }
            return object;
        } else if (eat('[')) {
            List<Object> array = new ArrayList<>();
            for (; !eat(']'); eat(',')) {
                array.add(value());
            }
            return array;
        } else if (eat('"')) {
            return string();
        }
        int start = at;
        while (",]}".indexOf(text.charAt(at)) < 0) {
            at++;
        }
        String word = text.substring(start, at);
        return switch (word) {
            case "null" -> null;
            case "true", "false" -> Boolean.valueOf(word);
            default -> Double.valueOf(word);
        };
    }

    private String string() {
        StringBuilder string = new StringBuilder();
        while (!eat('"')) {
            if (!eat('\\')) {
                string.append(text.charAt(at++));
            } else if (eat('u')) {
                string.append((char) Integer.parseInt(text, at, at + 4, 16));
                at += 4;
            } else {
                char letter = text.charAt(at++);
                int known = "bfnrt".indexOf(letter);
                string.append(known < 0 ? letter : "\b\f\n\r\t".charAt(known));
            }
        }
        return string.toString();
    }
}
