// Package notebook connects the workbench to a Jupyter notebook under GoNB.
//
// [Run] computes a table with a progress bar, and [Lazy] shares one between
// cells. [Show] displays tables and figures, and [Save] writes them to files.
// [ShowCircuit] draws one odor at every stage of a circuit, and [Explore] redraws
// a figure as sliders move.
//
// Every cell is a program of its own. So these functions return no errors: they
// print the message and end the cell, which Jupyter marks as failed. Outside a
// notebook they work too, and print text.
package notebook
