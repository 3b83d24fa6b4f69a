package org.counterweight.engine.plan;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A file with a table, and how to read it.
 *
 * @param missing further spellings of a missing value
 * @param labels columns to read besides those of the analysis
 * @param options the readers' options
 */
public record SourceFile(Path file, Set<String> missing, List<String> labels, Map<String, String> options) {}
