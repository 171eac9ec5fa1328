export { Button } from "./button.ts";
export { Code, Progress, Table } from "./content.ts";
export { Checkbox, Input, Radio, Select, Textarea } from "./controls.ts";
export { FileDrop } from "./file-drop.ts";
export { Field, Form } from "./form.ts";
export { Card, Container, Grid, Navbar, Stack } from "./layout.ts";
export { Modal, Toast } from "./overlays.ts";
export { Tabs } from "./tabs.ts";
