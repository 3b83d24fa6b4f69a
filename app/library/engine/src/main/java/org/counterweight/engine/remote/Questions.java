package org.counterweight.engine.remote;

import java.lang.reflect.Method;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Source;
import org.counterweight.engine.parts.Question;

/** Turns an analysis into a question that can be asked of a table in parts. */
public final class Questions {
    private Questions() {}

    /** The engine's method is private, as embedders have no use for it. Within this module it can still be looked up. */
    public static Question of(Counterweight engine, Source source, Analysis analysis) {
        try {
            Method asked = Counterweight.class.getDeclaredMethod("asked", Source.class, Analysis.class);
            asked.setAccessible(true);
            return (Question) asked.invoke(engine, source, analysis);
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError("The engine lacks its own method", impossible);
        }
    }
}
