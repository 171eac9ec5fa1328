import { json } from "pagewire";
import { db } from "../orders.js";

export const GET = () => json(db.reads);
