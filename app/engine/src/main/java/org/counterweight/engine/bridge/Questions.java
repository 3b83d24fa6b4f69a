package org.counterweight.engine.bridge;

import java.lang.reflect.Method;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.engine.Source;
import org.counterweight.engine.parts.Question;

/** Lets the Spark modules, which are released with the engine, ask an analysis of a table in parts without that being API. */
public final class Questions {
    private Questions() {}

    public static Question of(Counterweight engine, Source source, Analysis analysis) {
        try {
            Method question = Counterweight.class.getDeclaredMethod("question", Source.class, Analysis.class);
            question.setAccessible(true);
            return (Question) question.invoke(engine, source, analysis);
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError("The engine and its bridge are from different releases", impossible);
        }
    }
}
