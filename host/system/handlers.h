/* Undoes what an OpenCL driver does to the process's signal handlers. PoCL takes SIGFPE when it
 * starts, and the LLVM inside many drivers takes a dozen signals when it first compiles. */
#ifndef ALFVEN_SYSTEM_HANDLERS_H
#define ALFVEN_SYSTEM_HANDLERS_H

/* Call them in pairs, around the driver's work. Pairs may overlap, on any threads. */
void handlers_note(void);
void handlers_restore(void);

#endif
