/** What is worked out beside an interval: simultaneous bands, and sensitivity to confounding. */
package org.counterweight.engine.infer;
