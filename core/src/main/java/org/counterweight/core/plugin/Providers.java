package org.counterweight.core.plugin;

/** Looks up installed providers. A provider that builds on another gets this by injection. */
public interface Providers {
    /**
     * Returns one provider.
     *
     * @throws org.counterweight.core.InputException if none has this id
     */
    <P extends Provider> P get(Class<P> service, String id);
}
