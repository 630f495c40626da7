/** Beside the loop: what a search or a drain would change, before the operator commits to it. */
package org.sidestep.engine.control.preview;
