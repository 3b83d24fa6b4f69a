/** Each row's own effect as plain, versioned data, which can be saved and applied to other rows. */
package org.counterweight.engine.predict;
