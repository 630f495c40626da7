/** The network as values: nodes, links and their directions, quantities, and routing tables. */
package org.sidestep.engine.model;
