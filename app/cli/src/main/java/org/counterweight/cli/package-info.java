/** The command line. */
package org.counterweight.cli;
