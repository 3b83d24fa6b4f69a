/** What Counterweight's own modules share beyond the API: the services of which there is one, and parts of fits and columns. It may change in any release. */
package org.counterweight.core.internal;
