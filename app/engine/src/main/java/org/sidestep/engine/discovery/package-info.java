/** Judges what a host observes: which switches, links, edge ports and hosts make up the fabric. */
package org.sidestep.engine.discovery;
