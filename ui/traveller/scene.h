/* Which page a lane's view calls for, and what stands around it. */
#pragma once

#include "app/lane/lane.h"
#include "ui/look/frame.h"
#include "ui/traveller/prompt.h"

typedef enum {
    EG_PAGE_NONE,
    EG_PAGE_PROMPT,
    EG_PAGE_KEY_FORM,
    EG_PAGE_DETAILS,
    EG_PAGE_TRAY,
    EG_PAGE_LIVE,
    EG_PAGE_RESULT,
} EgPageKind;

typedef struct {
    EgPageKind kind;
    EgSaying saying;    /* of an instruction */
    bool can_finish;    /* of an instruction, which then has a button for it */
    const void *report; /* only to tell one from the next */
} EgScene;

/* `own_passport`: a visitor of the demo has turned from the tray to their own passport. */
EgScene eg_scene_of(const EgLaneView *view, EgProfile profile, bool own_passport);
bool eg_scene_equal(EgScene a, EgScene b);

/* The page of an instruction, with its buttons. */
GtkWidget *eg_scene_prompt(EgScene scene, const EgConfig *config, bool portrait);
/* Its progress, or its remark for staff. */
void eg_scene_update_prompt(EgPrompt *page, const EgLaneView *view, const EgConfig *config);
/* The title, and the traveller's steps or the demo's notice. */
void eg_scene_dress(EgScene scene, EgFrame *frame, const EgLaneView *view, const EgConfig *config);
