/**
 * Reads topology files. One class decodes the bytes, a parser per format turns the text into
 * entries, and one assembler gives the entries their meaning, alike for all formats.
 */
package org.sidestep.planner.read;
