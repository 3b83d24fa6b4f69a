package org.counterweight.engine;

import org.counterweight.core.model.Solver;
import org.counterweight.core.rows.Kernel;
import org.counterweight.core.spi.SieveFactory;

/** The machinery that every task uses. */
record Services(Catalog catalog, Kernel kernel, Solver solver, SieveFactory sieves) {}
