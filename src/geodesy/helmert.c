#include "geodesy/helmert.h"

Similarity
similarity_from_published(const double terms[SIMILARITY_TERMS])
{
	return (Similarity){vec3_scale((Vec3){terms[0], terms[1], terms[2]}, METRES_PER_MM),
						terms[3] * SCALE_PER_PPB,
						vec3_scale((Vec3){terms[4], terms[5], terms[6]}, RADIANS_PER_MAS)};
}

void
similarity_to_published(const Similarity *similarity, double terms[SIMILARITY_TERMS])
{
	terms[0] = similarity->translation.x / METRES_PER_MM;
	terms[1] = similarity->translation.y / METRES_PER_MM;
	terms[2] = similarity->translation.z / METRES_PER_MM;
	terms[3] = similarity->scale / SCALE_PER_PPB;
	terms[4] = similarity->rotation.x / RADIANS_PER_MAS;
	terms[5] = similarity->rotation.y / RADIANS_PER_MAS;
	terms[6] = similarity->rotation.z / RADIANS_PER_MAS;
}

Vec3
similarity_shift(const Similarity *similarity, Vec3 position)
{
	return vec3_add(vec3_add(similarity->translation, vec3_scale(position, similarity->scale)),
					vec3_cross(similarity->rotation, position));
}

void
helmert_append(Helmert *sum, const Helmert *step, double direction)
{
	Similarity value = helmert_at(step, sum->ref_epoch);

	sum->value = similarity_add(&sum->value, &value, direction);
	sum->rate = similarity_add(&sum->rate, &step->rate, direction);
}
