/** Results as the command line writes them. */
package org.counterweight.writers;
