package fleece.host;

import jason.NoValueException;
import jason.asSemantics.Unifier;
import jason.asSyntax.ASSyntax;
import jason.asSyntax.ArithFunctionTerm;
import jason.asSyntax.Atom;
import jason.asSyntax.BinaryStructure;
import jason.asSyntax.InternalActionLiteral;
import jason.asSyntax.ListTerm;
import jason.asSyntax.ListTermImpl;
import jason.asSyntax.Literal;
import jason.asSyntax.LiteralImpl;
import jason.asSyntax.LogicalFormula;
import jason.asSyntax.NumberTerm;
import jason.asSyntax.ObjectTerm;
import jason.asSyntax.Plan;
import jason.asSyntax.PlanBody;
import jason.asSyntax.Rule;
import jason.asSyntax.StringTerm;
import jason.asSyntax.Term;
import jason.asSyntax.Trigger;
import jason.asSyntax.VarTerm;
import jason.asSyntax.parser.ParseException;
import jason.asSyntax.parser.TokenMgrError;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Jason's terms to and from the protocol's. */
final class Terms {
    /** An agent may hold an object for as long as it likes, so none is let go. */
    private static final List<ObjectTerm> OBJECTS = new ArrayList<>();
    private static final Map<Object, Integer> OBJECT_NUMBERS = new IdentityHashMap<>();

    private Terms() {}

    static Term[] readAll(Object json) {
        return json instanceof List<?> array ? array.stream().map(Terms::read).toArray(Term[]::new) : new Term[0];
    }

    static Term read(Object json) {
        if (json instanceof Double number) {
            return ASSyntax.createNumber(number);
        } else if (json instanceof String text) {
            return parse(text);
        } else if (json instanceof List<?>) {
            return ASSyntax.createList(readAll(json));
        }
        Map<?, ?> object = (Map<?, ?>) json;
        if (object.get("name") instanceof String name) {
            return object.size() == 2 && ((List<?>) object.get("args")).isEmpty() ? new Atom(name) : literal(object);
        } else if (object.get("string") instanceof String text) {
            return ASSyntax.createString(text);
        } else if (object.get("called") instanceof String name) {
            return new VarTerm(name);
        } else if (object.get("number") instanceof String text) {
            return ASSyntax.createNumber(Double.parseDouble(text));
        } else if (object.get("object") instanceof Double number) {
            return objectAt(number.intValue());
        } else if (object.containsKey("head")) {
            return new Rule(((Literal) read(object.get("head"))).forceFullLiteralImpl(), (LogicalFormula) read(object.get("body")));
        }
        ListTerm list = ASSyntax.createList(readAll(object.get("list")));
        if (read(object.get("tail")) instanceof VarTerm tail) {
            list.setTail(tail);
        }
        return list;
    }

    static Literal literal(Map<?, ?> object) {
        Atom namespace = object.get("ns") instanceof String name ? new Atom(name) : Literal.DefaultNS;
        Literal literal = new LiteralImpl(namespace, !object.containsKey("negated"), (String) object.get("name"));
        literal.addTerms(readAll(object.get("args")));
        for (Term annotation : readAll(object.get("annots"))) {
            literal.addAnnot(annotation);
        }
        return literal;
    }

    private static Term parse(String text) {
        if (text.equals("true") || text.equals("false")) {
            return text.equals("true") ? Literal.LTrue : Literal.LFalse;
        } else if (text.chars().allMatch(Character::isJavaIdentifierPart)) {
            return new Atom(text);
        }
        try {
            return ASSyntax.parseTerm(text);
        } catch (ParseException | TokenMgrError hasLocalNamespace) {
            return new Atom(text);
        }
    }

    private static synchronized ObjectTerm objectAt(int number) {
        return OBJECTS.get(number);
    }

    private static synchronized int numberOf(ObjectTerm term) {
        return OBJECT_NUMBERS.computeIfAbsent(term.getObject(), object -> {
            OBJECTS.add(term);
            return OBJECTS.size() - 1;
        });
    }

    static List<Object> writeAll(Iterable<? extends Term> terms) {
        List<Object> array = new ArrayList<>();
        if (terms != null) {
            terms.forEach(term -> array.add(write(term)));
        }
        return array;
    }

    static Object write(Term term) {
        if (term instanceof VarTerm variable) {
            return variable.getFunctor().matches("[A-Z_]\\w*") ? variable.getFunctor() : "_";
        } else if (term instanceof ArithFunctionTerm expression) {
            Term value = expression.capply(new Unifier());
            return value instanceof ArithFunctionTerm ? value.toString() : write(value);
        } else if (term instanceof NumberTerm number) {
            return write(number);
        } else if (term instanceof StringTerm string) {
            return Json.object("string", String.valueOf(string.getString()));
        } else if (term instanceof ObjectTerm object) {
            return Json.object("object", numberOf(object), "text", String.valueOf(object.getObject()));
        } else if (term instanceof ListTermImpl list) {
            return list.getTail() == null ? writeAll(list) : Json.object("list", writeAll(list), "tail", write(list.getTail()));
        } else if (term instanceof Rule rule) {
            return Json.object("head", write(rule.getHead()), "body", write(rule.getBody()));
        } else if (term instanceof Plan || term instanceof PlanBody || term instanceof Trigger) {
            return term.toString().startsWith("{") ? term.toString() : "{ " + term.toString().replaceAll("\\.$", "") + " }";
        } else if (term instanceof BinaryStructure || term instanceof InternalActionLiteral) {
            return term.toString();
        } else if (term instanceof Literal literal) {
            return Json.object(
                    "name", literal.getFunctor(),
                    "args", writeAll(literal.getTerms()),
                    "annots", literal.hasAnnot() ? writeAll(literal.getAnnots()) : null,
                    "ns", literal.getNS().equals(Literal.DefaultNS) || literal.getNS().isVar() ? null : literal.getNS().getFunctor(),
                    "negated", literal.negated() ? true : null);
        } else if (term instanceof Iterable<?> collection) {
            List<Object> members = new ArrayList<>();
            collection.forEach(member -> members.add(write((Term) member)));
            return members;
        }
        return Json.object("string", String.valueOf(term));
    }

    private static Object write(NumberTerm number) {
        try {
            double value = number.solve();
            return Double.isFinite(value) ? value : Json.object("number", String.valueOf(value));
        } catch (NoValueException error) {
            return number.toString();
        }
    }
}
