/* For samples in time. Multiples of this spread evenly, and fall on no round time, which a switch
 * or a zero may lie at. */
#ifndef ALFVEN_PLAN_GOLDEN_H
#define ALFVEN_PLAN_GOLDEN_H

#define GOLDEN 0.6180339887498949

#endif
