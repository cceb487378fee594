# assets/po/catalogues.py extracts the strings, so that no list of source files is kept here.
import('i18n').gettext('egate')
