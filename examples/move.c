/* cc move.c $(pkg-config --cflags --libs mrefgeo) */
#include <stdio.h>

#include <mrefgeo.h>

int
main(void)
{
	double point[] = {-47.256789012, -22.512345678, 612.345}; /* longitude, latitude, height */
	Mrefgeo *handle = mrefgeo_open(NULL);

	if (!handle)
		return 1;

	int status = mrefgeo_set(handle, "from", "IGb20") || mrefgeo_set(handle, "t0", "2025-07-15") ||
				 mrefgeo_set(handle, "to", "SIRGAS2000") || mrefgeo_set(handle, "model", "VEMOS") ||
				 mrefgeo_move(handle, point, 1, 3, NULL);

	if (status)
		(void) fprintf(stderr, "%s. %s\n", mrefgeo_error(handle)->text, mrefgeo_error(handle)->hint);
	else
		printf("%.9f %.9f %.4f\n", point[0], point[1], point[2]);
	mrefgeo_close(handle);
	return status;
}
