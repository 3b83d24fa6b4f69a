package org.counterweight.core;

/**
 * A reason to doubt a result.
 *
 * @param code a stable name for programs, such as {@code weak-compliance}
 * @param message what was found and what to do about it
 */
public record Warning(String code, String message) {}
