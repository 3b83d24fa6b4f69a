package org.counterweight.cli;

import java.util.Objects;
import org.counterweight.engine.Syntax;

/** The keywords of the language whose package started this process, which it names in the environment. */
final class ClientSyntax {
    private ClientSyntax() {}

    static Syntax current() {
        return switch (Objects.toString(System.getenv("COUNTERWEIGHT_CLIENT"), "")) {
            case "python" -> (name, value) -> keyword(name, "=", value);
            case "r" -> (name, value) -> keyword(name, " = ", value);
            default -> Syntax.FLAGS;
        };
    }

    private static String keyword(String name, String sign, String value) {
        String keyword = name.replace('-', '_');
        if (value.isEmpty()) {
            return "`" + keyword + "`";
        }
        return keyword
                + sign
                + (value.matches("-?[0-9]+(\\.[0-9]+)?")
                        ? value
                        : '"' + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
    }
}
