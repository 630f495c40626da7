/**
 * The control loop: it turns what a host observes into wanted rules, and brings the switches there
 * in a safe order. A host implements {@link org.sidestep.engine.control.Dataplane} and runs a
 * {@link org.sidestep.engine.control.Controller}.
 *
 * <p>Each stage of the loop is a package, and imports only those before it: {@code observe}, {@code
 * decide}, {@code compile}, {@code apply} and {@code publish}. The other classes here are what the
 * stages share.
 */
package org.sidestep.engine.control;
