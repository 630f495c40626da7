/** Sidestep as an ONOS application. Every routing decision is the engine's. */
package org.sidestep.onos;
