import { html } from "pagewire";

export const GET = () => html("<!doctype html><title>Blank</title>");
