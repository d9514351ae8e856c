/* The kernel's own interpolation, run on one point and component by component. */
#ifndef MREFGEO_DEFORMATION_VISIT_H
#define MREFGEO_DEFORMATION_VISIT_H

#include "kernel/deformation.h"

/* Called with each component that is not zero at a point, and with its grid's value there. */
typedef void ShareVisitor(void *context, const Layer *layer, Component *component, Local value);

/* False outside the model. With `sigmas`, the values are the grids' sigmas. */
bool deformation_visit(const Deformation *deformation, Geodetic point, bool sigmas, ShareVisitor *visit,
					   void *context);

/* The same for one layer, within its extent. False where it has no node. */
bool layer_visit(const Layer *layer, Geodetic point, bool sigmas, ShareVisitor *visit, void *context);

/* Where the grids are read: at the earlier epoch's position, so that there and back cancel. */
Geodetic deformation_place(const Deformation *deformation, Geodetic point);

#endif
