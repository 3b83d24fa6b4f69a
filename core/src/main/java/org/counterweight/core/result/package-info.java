/** An estimate with its intervals, diagnostics and provenance. Results hold no rows unless they are asked to. */
package org.counterweight.core.result;
