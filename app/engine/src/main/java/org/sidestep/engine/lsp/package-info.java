/** Label-switched paths: what the operator asks for, where each lies, and how that is kept true. */
package org.sidestep.engine.lsp;
