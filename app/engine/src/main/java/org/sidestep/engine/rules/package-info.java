/**
 * OpenFlow 1.3 flows and groups as plain values. They can say only what both Open vSwitch and ONOS
 * accept, and each host translates them one to one.
 */
package org.sidestep.engine.rules;
