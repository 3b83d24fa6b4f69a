package org.counterweight.core;

/**
 * A name for programs and one for people.
 *
 * @param id stable between releases, such as {@code first-stage}
 * @param text what a report prints
 */
public record Label(String id, String text) {
    /** Returns the label of something that the user named, such as a column. */
    public static Label of(String name) {
        return new Label(name, name);
    }
}
