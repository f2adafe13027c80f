"""Scores predicted labels against true ones."""
