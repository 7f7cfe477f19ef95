/* Energy by wavenumber, and the other means that come from the same transforms. */
#ifndef ALFVEN_ANALYSIS_SPECTRA_H
#define ALFVEN_ANALYSIS_SPECTRA_H

#include "analysis/waves.h"

/* Shell s holds the waves with |k| nearest to s·shell_width; shell 0 is the mean. The shells sum
 * to ½<u²> and ½<B²>. Start from `Spectra spectra = {0}`. */
typedef struct {
    int shells;
    double shell_width;
    double *kinetic, *magnetic; /* [shells] */
    /* <a²>, for the flux function of B less its mean; NAN on a grid several nodes deep. */
    double mean_square_flux;
    /* The norm of the part of B along k over that of the part across k, the mean left out. */
    double longitudinal_ratio;
} Spectra;

/* Leaves `magnetic` NULL, and the field's means NAN. */
Status spectra_measure_flow(Waves *waves, const FieldSource *source, Spectra *spectra);
/* After that. With `central`, "along k" is judged by central differences. */
Status spectra_add_field(Waves *waves, const FieldSource *source, bool central, Spectra *spectra);
void spectra_free(Spectra *spectra);

#endif
