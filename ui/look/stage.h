/* Lays its child out on a canvas of a fixed short side and scales that to the window, so that one
 * design fits every screen. A child that needs more room is scaled down, never cut off. */
#pragma once

#include <adwaita.h>
#include <stdbool.h>

#define EG_TYPE_STAGE (eg_stage_get_type())
G_DECLARE_FINAL_TYPE(EgStage, eg_stage, EG, STAGE, AdwBin)

typedef enum {
    EG_SHAPE_LANDSCAPE,
    EG_SHAPE_PORTRAIT, /* as 3:4 */
    EG_SHAPE_TALL,     /* as 9:16; portrait too */
} EgShape;

/* The signal "turned" tells that the window has another shape. */

void eg_stage_set_short_side(EgStage *self, int pixels);
/* Of the stage that holds `widget`. */
EgShape eg_stage_shape(GtkWidget *widget);
bool eg_stage_is_portrait(GtkWidget *widget);
/* Settles the orientation before the first layout, which saves building a page twice. */
void eg_stage_expect_size(EgStage *self, int width, int height);
