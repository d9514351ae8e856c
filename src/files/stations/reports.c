#include "files/stations/reports.h"

#include "files/stations/lists.h"
#include "report/page.h"
#include "report/step_text.h"

typedef struct Report
{
	Writer writer; /* first, so that its callback can find the rest */
	Job *job;
	Pool *per_row;
	Bytes text;
} Report;

static void
add_row(Writer *writer, const Source *source, const Row *row)
{
	Report *report = (Report *) writer;
	const Point *point = row->point;
	Geodetic ibge;
	const Working *working = working_of(row->plan, point->position, point->has_z,
										&(InputSigmas){point->given_sigma, NAN}, report->per_row);

	if (report->job->page)
	{
		bool is_in_degrees = row->station && row->station->is_in_degrees;

		page_add_point(
			report->job->page,
			&(PagePoint){row->name, working, point->given_sigma.north > 0, is_in_degrees,
						 is_in_degrees && !report->job->settings.to_srid,
						 row->station && source_ibge_position(source, row->name, &ibge) ? &ibge : NULL});
	}
	else
	{
		buffer_add_string(&report->text, report->text.length ? "\n==== " : "==== ");
		buffer_add_station_name(&report->text, row->name);
		buffer_add_string(&report->text, " ====\n");
		report_steps(&report->text, working, report->job->language);
	}
	pool_clear(report->per_row);
}

Writer *
report_start(Job *job, bool is_page)
{
	job->page = is_page ? page_start(job->pool, job->language) : NULL;
	return pool_copy(
		job->pool,
		&(Report){{add_row, DETAIL_BARE, false}, job, pool_within(job->pool), buffer_in(job->pool)},
		sizeof(Report));
}

Bytes
report_finish(Writer *writer)
{
	Report *report = (Report *) writer;

	if (report->job->page)
		return page_finish(report->job->page, &report->job->settings);
	buffer_add_string(&report->text, report->text.length ? "" : "\n");
	return report->text;
}

Bytes
transform_to_list(Job *job, Text bytes)
{
	Writer *writer = job->settings.reports ? report_start(job, false) : listing_start(job);

	source_transform(source_open(job, NULL, bytes), writer);
	job_next_file(job, NULL);
	return (job->settings.reports ? report_finish : listing_finish)(writer);
}
