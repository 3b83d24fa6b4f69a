package org.counterweight.engine.install;

import java.nio.file.Path;
import java.util.List;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.internal.SieveFactory;
import org.counterweight.core.internal.Solver;

/** The machinery that every task uses, and the jars that plugin folders added to it. */
public record Services(Registry catalog, Kernel kernel, Solver solver, SieveFactory sieves, List<Path> pluginJars) {}
