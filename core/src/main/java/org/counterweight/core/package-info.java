/** Tables, the parts that their columns play, what can be estimated, and the errors and warnings that users see. */
package org.counterweight.core;
