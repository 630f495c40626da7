/**
 * The control loop: it turns what a host observes into wanted rules, and brings the switches there
 * in a safe order. A host implements {@link org.sidestep.engine.control.Dataplane} and runs a
 * {@link org.sidestep.engine.control.Controller}.
 */
package org.sidestep.engine.control;
