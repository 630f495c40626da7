/**
 * The control loop: it turns what a host observes into wanted rules, and brings the switches there
 * in a safe order. A host implements {@link org.sidestep.engine.control.Dataplane} and runs a
 * {@link org.sidestep.engine.control.Controller}.
 *
 * <ul>
 *   <li>{@code Plans}, {@code Congestion}, {@code LspLoop} and {@code Drains} each decide one part
 *       of what is wanted. With the view of the network, the parts make a {@code Target}.
 *   <li>{@code Updater} turns a target into a {@code Plan} and runs an {@code Update}. {@code
 *       Installed} knows, and audits, what the switches hold.
 *   <li>{@code Poller}, {@code MatrixPoller} and {@code Sizes} measure. {@code Optimizer} and
 *       {@code SchemeSearch} search for better tables.
 *   <li>Other threads see only a {@code Snapshot}, the events and the {@code Activity}.
 * </ul>
 */
package org.sidestep.engine.control;
