// This file has the probabilities of the Bernoulli trials of a lattice.
#ifndef SPECIALIZED
#define JOINT 0 // With 1, the runs of a batch have probabilities of their own.
#endif

// A threshold has the 64 binary digits of a trial's probability in xy, with the first in the top bit of x. The mask z
// is set if the probability lies strictly between 0 and 1, so that it takes a draw, and the mask w if it is 1.
#if JOINT
// With volatile, each is loaded where it is used. Intel's compiler would otherwise keep them all in registers, and spill.
layout(std430, binding = 2) restrict readonly volatile buffer Thresholds { uvec4 thresholds[]; };
#define STORED_THRESHOLD(t) thresholds[firstThreshold + (t)]
#else
layout(std140, binding = 0) uniform Thresholds { uvec4 thresholds[TRIALS]; };
#define STORED_THRESHOLD(t) thresholds[t]
#endif

#if SOFTWARE && TRIALS <= 64
// A software driver would load a threshold again at each use, lane by lane, and has memory to spare.
uvec4 heldThresholds[TRIALS];
#define THRESHOLD(t) heldThresholds[t]
#define HOLD_THRESHOLD(t) heldThresholds[t] = STORED_THRESHOLD(t);
#else
#define THRESHOLD(t) STORED_THRESHOLD(t)
#define HOLD_THRESHOLD(t)
#endif
