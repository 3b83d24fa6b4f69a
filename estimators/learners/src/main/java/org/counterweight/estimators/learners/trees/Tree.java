package org.counterweight.estimators.learners.trees;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One tree of a chain, with the leaf that each row is in. */
final class Tree {
    /** Leaves are numbered below this. The prior gives larger trees no chance worth counting. */
    static final int SLOTS = 32;

    /** A leaf has a slot and a value, and any other node a rule and two children. */
    static final class Node {
        final @Nullable Node parent;
        final int depth;
        final List<Node> children = new ArrayList<>();
        Rule rule = new Rule(0, 0);
        int slot;
        double value;

        private Node(@Nullable Node parent, int slot) {
            this.parent = parent;
            this.slot = slot;
            depth = parent == null ? 0 : parent.depth + 1;
        }

        /** Returns whether both its children are leaves. */
        boolean isTwig() {
            return !children.isEmpty()
                    && children.get(0).children.isEmpty()
                    && children.get(1).children.isEmpty();
        }

        /** Returns the first cut of a feature that its ancestors leave open, and the one after the last. */
        int[] openCuts(int feature, int cuts) {
            int[] range = {0, cuts};
            for (Node child = this, above = parent; above != null; child = above, above = above.parent) {
                if (above.rule.feature() == feature && above.children.get(0).equals(child)) {
                    range[1] = Math.min(range[1], above.rule.cut());
                } else if (above.rule.feature() == feature) {
                    range[0] = Math.max(range[0], above.rule.cut() + 1);
                }
            }
            return range;
        }

        private FixedTree fixed() {
            return children.isEmpty()
                    ? FixedTree.leaf(value)
                    : FixedTree.split(
                            rule, children.get(0).fixed(), children.get(1).fixed());
        }
    }

    final byte[] slotOfRow;
    final List<Node> leaves = new ArrayList<>();
    private final Node root = new Node(null, 0);
    private int usedSlots = 1;

    Tree(int rows) {
        slotOfRow = new byte[rows];
        leaves.add(root);
    }

    List<Node> twigs() {
        List<Node> twigs = new ArrayList<>();
        for (Node leaf : leaves) {
            Node parent = leaf.parent;
            if (parent != null && parent.isTwig() && parent.children.get(0).equals(leaf)) {
                twigs.add(parent);
            }
        }
        return twigs;
    }

    /**
     * Puts one leaf, or a rule and two, in the place of a leaf or a twig. The new leaves have value zero, so the old values go back
     * into the residuals.
     */
    void replace(Node node, @Nullable Rule rule, List<Feature> features, double[] residuals) {
        List<Node> old = node.children.isEmpty() ? List.of(node) : List.copyOf(node.children);
        double[] values = new double[SLOTS];
        byte[] moved = new byte[2 * SLOTS];
        for (int cell = 0; cell < moved.length; cell++) {
            moved[cell] = (byte) (cell / 2);
        }
        int[] vacated = old.stream().mapToInt(leaf -> leaf.slot).toArray();
        for (Node leaf : old) {
            values[leaf.slot] = leaf.value;
            usedSlots &= ~(1 << leaf.slot);
        }
        leaves.removeAll(old);
        node.children.clear();
        node.value = 0;
        if (rule == null) {
            node.slot = takeSlot();
        } else {
            node.rule = rule;
            node.children.addAll(List.of(new Node(node, takeSlot()), new Node(node, takeSlot())));
        }
        List<Node> fresh = rule == null ? List.of(node) : node.children;
        leaves.addAll(fresh);
        for (int slot : vacated) {
            moved[2 * slot] = (byte) fresh.get(0).slot;
            moved[2 * slot + 1] = (byte) fresh.get(fresh.size() - 1).slot;
        }
        move(features.get(node.rule.feature()).bins(), node.rule.cut(), moved, values, residuals);
    }

    private void move(byte[] bins, int cut, byte[] moved, double[] values, double[] residuals) {
        for (int row = 0; row < slotOfRow.length; row++) {
            int slot = slotOfRow[row];
            residuals[row] += values[slot];
            slotOfRow[row] = moved[2 * slot + ((cut - (bins[row] & 0xFF)) >>> 31)];
        }
    }

    private int takeSlot() {
        int slot = Integer.numberOfTrailingZeros(~usedSlots);
        usedSlots |= 1 << slot;
        return slot;
    }

    FixedTree fixed() {
        return root.fixed();
    }
}
