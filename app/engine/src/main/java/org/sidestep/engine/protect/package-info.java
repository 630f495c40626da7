/** Protects any scheme's tables against the loss of a switch or of a shared-risk group. */
package org.sidestep.engine.protect;
